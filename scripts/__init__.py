"""Timing, load and recording. Run each as `python -m scripts.NAME`."""
