"""The part that a drawing and a job describe, worked out with no help from the planner."""
