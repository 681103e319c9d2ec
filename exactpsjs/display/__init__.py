"""Results as text, LaTeX and plots."""
