"""What results render themselves with: numbers, tables and plots."""
