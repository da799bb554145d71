"""What `import warranty` offers beyond the request and the result."""
