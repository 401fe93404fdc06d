"""The system, the settings and the result, with their validation and evaluation."""
