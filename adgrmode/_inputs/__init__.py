"""Reading what a user gives: arguments, tables, and the results of their functions."""
