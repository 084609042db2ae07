"""Coprime factors and all stabilizing controllers."""
