"""What people see: terminal text, chevrons, reports and the explorer."""
