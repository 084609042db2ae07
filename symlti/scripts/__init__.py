"""MATLAB scripts as problem files. A script is read, never run as Python."""
