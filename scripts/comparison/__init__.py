"""Accuracy beside the peers."""
