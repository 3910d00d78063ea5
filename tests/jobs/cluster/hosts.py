"""Test hosts on this machine. Each has a network namespace, a name and a /dev/shm of its own, and sees one shared
folder through a FUSE mount that caches as a client of a network file system does. They reach only each other.

The namespaces have no names, and last only as long as the processes that hold them."""

import contextlib
import os
import shutil
import subprocess
from pathlib import Path

from builds import PATIENCE, wait_until

CACHING = "kernel_cache,attr_timeout=3,entry_timeout=3,negative_timeout=3"

MPI_SETTINGS = {"btl": "self,vader,tcp", "btl_tcp_if_include": "eth0", "oob_tcp_if_include": "eth0",
                "plm_rsh_no_tree_spawn": 1}


def obstacle():
    """Why there can be no test hosts here, if so."""
    if missing := [name for name in ["bindfs", "ip", "nsenter", "unshare"] if not shutil.which(name)]:
        return f"{', '.join(missing)} not installed"
    if os.geteuid() != 0:
        return "network namespaces need root"
    if not os.access("/dev/fuse", os.R_OK | os.W_OK):
        return "this system has no FUSE"
    if subprocess.run(["unshare", "--net", "--mount", "true"], capture_output=True).returncode != 0:
        return "this system allows no new namespaces"
    return None


class Hosts:
    """`scratch` is a folder that all see directly, with `shared` in it."""

    def __init__(self, count, scratch, shared):
        self.names = [f"node{number}" for number in range(1, count + 1)]
        self.scratch = scratch
        self.shared = shared
        self.shell = scratch / "remote-shell"

    def __enter__(self):
        with contextlib.ExitStack() as self._stack:
            self._start()
            self._stack = self._stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def run(self, name, script):
        subprocess.run([self.shell, name, script], check=True, timeout=PATIENCE)

    def mpirun(self, ranks_on_each, first=0):
        """The launcher's words. It runs on the host of rank 0, which is host number `first`."""
        names = self.names[first:] + self.names[:first]
        settings = {**MPI_SETTINGS, "plm_rsh_agent": self.shell}
        return [*self._enter(names[0]), "env", "-C", self.scratch,
                *(f"OMPI_MCA_{name}={value}" for name, value in settings.items()), "mpirun", "--bind-to", "none",
                "--host", ",".join(f"{name}:{ranks_on_each}" for name in names)]

    def _enter(self, name):
        return ["nsenter", f"--target={self._holders[name]}", "--net", "--uts", "--ipc", "--mount"]

    def _hold_namespaces(self):
        holder = self._stack.enter_context(subprocess.Popen(
            ["unshare", "--net", "--uts", "--ipc", "--mount", "sh", "-c", "echo ready && exec cat"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
        ))
        # Until then it is still in this machine's own namespaces, which must not be touched.
        if holder.stdout.readline() != b"ready\n":
            raise AssertionError("cannot make namespaces")
        return holder.pid

    def _start(self):
        self._holders = {name: self._hold_namespaces() for name in ["switch", *self.names]}
        cases = "".join(f'{name}) shift && exec {" ".join(self._enter(name))} sh -ec "$*" ;;\n'
                        for name in self._holders)
        self.shell.write_text(f'#!/bin/sh\ncase $1 in\n{cases}esac\nexit 255\n')
        self.shell.chmod(0o755)

        addresses = {name: f"192.0.2.{number}" for number, name in enumerate(self.names, 1)}
        table = self.scratch / "addresses"
        table.write_text("127.0.0.1 localhost\n" + "".join(f"{at} {name}\n" for name, at in addresses.items()))
        self.run("switch", "ip link add fabric type bridge; ip link set fabric up")
        for name, address in addresses.items():
            self.run("switch", f"ip link add {name} type veth peer name eth0 netns {self._holders[name]};"
                               f"ip link set {name} master fabric up")
            self.run(name, f"echo {name} > /proc/sys/kernel/hostname; mount --bind {table} /etc/hosts;"
                           f"mount -t tmpfs shm /dev/shm; ip address add {address}/24 dev eth0;"
                           "ip link set eth0 up; ip link set lo up")
            self._mount_shared_folder(name)

    def _mount_shared_folder(self, name):
        client = subprocess.Popen([*self._enter(name), "bindfs", "-f", "-o", CACHING, self.shared, self.shared])
        self._stack.callback(client.wait, PATIENCE)
        self._stack.callback(client.terminate)
        mounts = Path(f"/proc/{self._holders[name]}/mounts")
        wait_until(lambda: f" {self.shared} fuse" in mounts.read_text() or client.poll() is not None, "FUSE mounts")
        if client.poll() is not None:
            raise AssertionError("bindfs failed")
