"""The Studies page: sweeps, the failure and wind studies, and the risk frontier."""
