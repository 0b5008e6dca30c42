"""The pictures of the Learn page, one module for each chapter."""
