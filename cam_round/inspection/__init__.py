"""--inspect: what a drawing holds, told before anything is cut."""
