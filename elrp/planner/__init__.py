"""A planner's questions about a plan: is it better than today, and can it take other demand?"""
