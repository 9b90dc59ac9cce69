// The keys that change a plan. They are heard before the viewer's own.

export function onEditKey(editor, event) {
  const isTyping = event.target.closest?.("input, select, textarea, dialog");
  if (!editor.bar.isConnected || !editor.allowed || isTyping) return;
  const command = event.ctrlKey || event.metaKey;
  const boxes = editor.page.viewer.plan.boxes.filter((box) => editor.canDrag(box));
  if (event.key === "Escape" && editor.moving) editor.startMove(null);
  else if (event.key === "Escape" && editor.painter) editor.setPainting(false);
  else if (event.key === "z" && command && !editor.painter) editor.undo();
  else if (event.key === "m" && !command && boxes.length) editor.startMove(boxes);
  else return;
  event.stopPropagation();
}
