"""A virtual tablet: QEMU with a Debian kernel, and the host's own /usr and /etc."""
