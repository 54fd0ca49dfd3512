echo "Hello from bar"
