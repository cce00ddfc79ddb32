"""Reads a manifest of deploy/, and does with it what its engine would, as far as a check needs.

    manifest.py pod FILE [ARGUMENT...]              become the container of the file's Job
    manifest.py probe FILE HOST                     run that container's probes
    manifest.py service FILE                        print the Service's NAME:PORT, if it leads to the Job
    manifest.py compose FILE SERVICE [ARGUMENT...]  become that container; FILE is from `compose config`

The working directory holds `image/` and `volumes/`. A container must be started in a mount
namespace of its own. The caller's environment overrides a pod's `env`.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import urllib.request
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import yaml

Object = dict[str, Any]
DOCKERFILE = Path(__file__).parents[2] / "deploy/container/Dockerfile"


class Mount(NamedTuple):
    volume: str
    path: str
    read_only: bool


def instruction(name: str) -> str:
    """The argument of the Dockerfile's last instruction of this name."""
    return re.findall(rf"^{name} (.*)", DOCKERFILE.read_text(), re.MULTILINE)[-1]


def run_container(
    user: int, group: int, mounts: list[Mount], arguments: list[str], env: dict[str, str]
) -> NoReturn:
    """Runs the image's entry point with a read-only root, and only these volumes."""
    entry_point, directory = json.loads(instruction("ENTRYPOINT")), instruction("WORKDIR")
    binds = [("image", "", True), ("/dev", "/dev", True), ("/etc/hosts", "/etc/hosts", True)]
    binds += [(f"volumes/{volume}", path, read_only) for volume, path, read_only in mounts]
    for source, path, read_only in binds:
        mode = "ro" if read_only else "rw"
        subprocess.run(["mount", "--bind", "-o", mode, source, f"image{path}"], check=True)
    os.chroot("image")
    os.chdir(directory)
    assert user != 0, "it would run as root"
    os.setgroups([])
    os.setgid(group)
    os.setuid(user)
    os.execve(entry_point[0], entry_point + arguments, env)


def find(file: str, kind: str) -> Object:
    [found] = [it for it in yaml.safe_load_all(Path(file).read_text()) if it["kind"] == kind]
    return found


def container_of(file: str) -> Object:
    [container] = find(file, "Job")["spec"]["template"]["spec"]["containers"]
    return container


def port_number(container: Object, port: int | str) -> int:
    named = {it["name"]: it["containerPort"] for it in container["ports"]}
    return port if isinstance(port, int) else named[port]


def value_of(variable: Object) -> str:
    if "value" in variable:
        return variable["value"]
    assert variable["valueFrom"] == {"fieldRef": {"fieldPath": "spec.nodeName"}}
    return f"node-of-{os.uname().nodename}"


def pod(file: str, *extra: str) -> NoReturn:
    spec, container = find(file, "Job")["spec"]["template"]["spec"], container_of(file)
    env = {it["name"]: os.environ.get(it["name"], value_of(it)) for it in container.get("env", [])}
    arguments = [re.sub(r"\$\((\w+)\)", lambda name: env[name[1]], it) for it in container["args"]]
    sources = {
        it["name"]: it["secret"]["secretName"] if "secret" in it else it["persistentVolumeClaim"]["claimName"]
        for it in spec["volumes"]
    }
    mounts = [
        Mount(sources[it["name"]], it["mountPath"], it.get("readOnly", False))
        for it in container["volumeMounts"]
    ]
    context = spec["securityContext"]
    run_container(context["runAsUser"], context["runAsGroup"], mounts, [*arguments, *extra], env)


def probe(file: str, host: str) -> None:
    # These are slow to load, and nothing else needs them.
    import grpc
    from grpc_health.v1 import health_pb2, health_pb2_grpc

    container = container_of(file)
    get = container["livenessProbe"]["httpGet"]
    urllib.request.urlopen(f"http://{host}:{port_number(container, get['port'])}{get['path']}", timeout=30)
    channel = grpc.insecure_channel(f"{host}:{container['readinessProbe']['grpc']['port']}")
    answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(), timeout=30)
    assert answer.status == health_pb2.HealthCheckResponse.SERVING


def service(file: str) -> None:
    found = find(file, "Service")
    labels = find(file, "Job")["spec"]["template"]["metadata"]["labels"]
    assert found["spec"]["selector"].items() <= labels.items()
    [port] = found["spec"]["ports"]
    assert port["port"] == port_number(container_of(file), port["targetPort"])
    print(f"{found['metadata']['name']}:{port['port']}")


def compose(file: str, name: str, *extra: str) -> NoReturn:
    found = yaml.safe_load(Path(file).read_text())["services"][name]
    volumes = (it.split(":") for it in found["volumes"])
    mounts = [Mount(volume, path, mode == "ro") for volume, path, mode in volumes]
    user, group = map(int, instruction("USER").split(":"))
    command = shlex.split(found["command"]) if isinstance(found["command"], str) else found["command"]
    run_container(user, group, mounts, [*command, *extra], {})


if __name__ == "__main__":
    commands = {it.__name__: it for it in (pod, probe, service, compose)}
    commands[sys.argv[1]](*sys.argv[2:])
