"""The choices on which programs and books differ. Each is one entry in one table."""
