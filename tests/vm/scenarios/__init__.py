"""What is tried on the virtual tablet. run.py lists the scenarios."""
