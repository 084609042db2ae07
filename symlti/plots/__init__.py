"""Pictures. Only `entry` loads without matplotlib and numpy."""
