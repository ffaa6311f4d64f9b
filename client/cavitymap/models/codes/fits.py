"""Codes from reading an outline and fitting its map."""

OUTLINE_ERRORS = {
    "bad_points": "The points are not pairs of numbers.",
    "not_finite": "A coordinate or length is not a usable number.",
    "too_few_points": "There are too few distinct points.",
    "bad_bulges": "The bulges do not match the points.",
    "bad_half": "A half profile does not run from the axis to the axis.",
    "bad_join": "`join` is none of its choices.",
    "bad_unit": "`unit` is none of its choices.",
    "bad_scan": "`scan` is combined with `half` or `bulges`.",
    "bad_cover": "`cover` is not positive.",
    "bad_fillet": "`fillet` is too small to matter.",
    "fillet_too_large": "`fillet` does not fit a corner.",
    "ground_given_twice": "Both `cover` and `ground_level` are given.",
    "above_ground": "The whole outline lies above the ground.",
    "touches_ground": "The outline reaches the ground.",
    "self_intersection": "The outline crosses or touches itself.",
    "zero_area": "The points lie on one line.",
    "open_section": "Unordered points leave a gap too wide to bridge.",
    "no_wall": "A scan's points trace no closed wall.",
    "bad_option": "An option of the solver is out of range.",
    "too_many_terms": "The swarm cannot take so many terms.",
    "too_few_samples": "The swarm's samples cannot fix its terms.",
    "swarm_too_large": "The swarm would pass its memory limit.",
    "empty_bounds": "The swarm's bounds on α leave no room.",
    "two_outlines": "The points make more than one outline, such as a lining's two faces.",
    "bad_detail": "`detail` is larger than the cavity.",
}

FIT_ERRORS = {
    "not_conformal": "The best map found has a loop or reaches the ground.",
    "time_limit": "The fit outlasted `solver.time_limit`.",
    "device_unavailable": "The worker cannot use a GPU.",
    "out_of_memory": "The worker could not allocate what the fit needs.",
    "worker_lost": "Three attempts in a row lost their worker.",
}

OUTLINE_NOTES = {
    "closed": "The last point was joined to the first.",
    "mirrored": "The points were read as half a profile.",
    "symmetric": "The outline is symmetric, so the coefficients are real.",
    "duplicates_dropped": "Points that repeat their neighbour were dropped.",
    "reordered": "The points were put in order round the outline.",
    "straightened": "A spline would cross itself, so the edges are straight.",
    "filleted": "Which corners were rounded.",
    "strays_dropped": "A scan's points off the wall were dropped.",
    "scan_smoothed": "A scan's roughness was averaged out.",
    "fixtures_removed": "What a scan lost as rails, brackets and cables.",
    "gap_bridged": "A scan's shadow or unseen floor was bridged.",
    "points_behind_wall": "Many of a scan's points lie behind the wall that was found.",
    "looks_like_half": "The outline was read as whole, but may be a half.",
    "half_without_floor": "A half profile was given a level floor.",
    "half_off_axis": "A half profile's end was moved onto the axis.",
    "wide_gap": "A long straight edge closes the list, where points may be missing.",
    "centre_point_dropped": "A point inside the outline was left out.",
    "looks_like_centre_point": "A point of the wall may be a centre-line point.",
    "looks_like_lining": "The outline is a thin band, like a lining's two faces.",
    "spike": "The outline has a thin spike, as from a mistyped point.",
    "odd_proportions": "x and y may be in different units.",
    "cover_units": "`cover` may be in another unit than the outline.",
}

FIT_NOTES = {
    "tolerance_missed": "The wall is further from the outline than the tolerance.",
    "points_added": "Points were added where the given ones are too sparse for the terms.",
    "loop_avoided": "The closest fit has a loop, so this is the closest conformal one.",
    "resampled": "The swarm worked on samples of the outline.",
    "roughness_smoothed": "A fit for stress smoothed over the outline's noise.",
}

STOP_REASONS = {
    "tolerance_met": "The search for the fewest terms ended within the tolerance.",
    "max_terms": "That search, or a fit for stress, reached `max_terms`.",
    "converged": "Least squares reached its optimum, or two polished swarms agreed.",
    "step_limit": "Least squares stopped short of its optimum.",
    "conformality_limit": "Going further would make a loop.",
    "restart_limit": "No two polished swarms agreed within `restarts`.",
    "stalled": "A swarm without polish stopped improving.",
    "max_iterations": "A swarm without polish reached `max_iterations`.",
    "settled": "In a fit for stress, doubling n changes nothing that matters.",
    "noise_limit": "In a fit for stress, more terms would follow the outline's noise.",
    "tapered": "A fit for stress has the `terms` asked for.",
}
