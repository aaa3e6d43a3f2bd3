"""Speed and memory, measured as whole processes side by side."""
