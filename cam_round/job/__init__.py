"""What the user asks for, with every default resolved. No geometry."""
