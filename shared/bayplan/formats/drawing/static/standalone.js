document.getElementById("listing").open = true;
