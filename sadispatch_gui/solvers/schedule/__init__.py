"""The dispatch of a load profile, whose periods ramp limits tie together."""
