"""What arrives at each wall, stage by stage, and the answers that follow. Lengths are the caller's.

layout, refusals    the openings and their stages, and what cannot be asked of them
applied             gravity, water, surface loads and an earthquake
exchange            each opening's answer, as it arrives at the others
stages              digging, lining and loading in order
surface, field      the results at the surface and in the ground
assess              the summary, from `walls`, `troughs`, `uplift` and `uncertainty`, and its `notes`
analysis            what the caller is given
"""
