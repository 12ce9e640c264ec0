"""Runs engines, whole or in independent parts, here or on a cluster.

The same division into parts serves a memory limit, a checkpoint and a cluster.
"""
