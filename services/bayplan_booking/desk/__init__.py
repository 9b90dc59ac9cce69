"""Private: the planner's desk, as a page and as the routes behind it."""

from bayplan_booking.desk import draft_routes, edit_routes, page, study_routes, view_routes

blueprints = [
    page.blueprint,
    view_routes.blueprint,
    edit_routes.blueprint,
    study_routes.blueprint,
    draft_routes.blueprint,
]
