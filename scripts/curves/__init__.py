"""The curves of simulated active learning."""
