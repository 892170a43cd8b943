"""Instances in spreadsheets: a workbook, a folder of CSV files, or pandas tables."""
