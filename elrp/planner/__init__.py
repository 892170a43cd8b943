"""A planner's questions beyond one plan: is it better than today, and does it stand other demand?"""
