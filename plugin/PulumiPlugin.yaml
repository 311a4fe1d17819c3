runtime:
  name: nodejs
  options:
    typescript: false
requiredPulumiVersion: ">=3.248.0"
