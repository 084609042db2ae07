"""Frequency responses, partial fractions and steady states."""

from symlti.analysis.frequency.frequency_response import FrequencyResponse, _Origin

__all__ = ["FrequencyResponse", "_Origin"]  # pickles name them here
