"""SAIPE: pricing, relaxation, integer step, clusters and reconciliation. Arrays in, plan out."""
