"""How long should the warranty be?"""
