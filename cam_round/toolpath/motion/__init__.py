"""From passes in the plane to moves in space."""
