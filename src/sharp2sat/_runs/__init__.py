"""Runs engines, whole or in independent parts, here or on a cluster.

The same cut into parts serves a memory limit, a checkpoint and a cluster.
"""
