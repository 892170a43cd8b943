"""The search under hours, fleets, split loads and closed roads.

A site has equal vehicles. A need that is larger than the vehicle goes as full loads, straight
there and back, and one remainder that may share a trip. The search moves only the remainder, and
the full loads follow it. Overtime and closed roads count as overload.
"""
