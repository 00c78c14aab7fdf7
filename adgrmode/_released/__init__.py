"""What serves only the programs and files of earlier releases. The book uses none of it.

``paths.py`` keeps their module paths importable, and says where each name now lives.
"""
