"""Prefect flows, thin over the pipeline."""
