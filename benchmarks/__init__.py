"""Measurements that are no part of CI. Run each from the checkout: python -m benchmarks.NAME"""
