"""The stages in order: read, plan, measure, write and verify."""
