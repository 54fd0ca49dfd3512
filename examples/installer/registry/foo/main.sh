echo "Hello from foo"
