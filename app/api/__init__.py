"""HTTP only: routes, access, problems and bodies."""
