"""From passes to drawings."""
