"""Figures of result tables and of single solutions."""
