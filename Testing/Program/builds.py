"""For the tests that build the project again, away from the checkout."""

import os
import shutil

from program import ROOT, run


def repository_of_checkout(folder):
    """A git URL with the files as they are now, committed or not."""
    ignored = shutil.ignore_patterns(".*", "build*", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=ignored)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    for words in (["init", "--initial-branch=main"], ["add", "."], [*author, "commit", "--message=Test"]):
        run("git", *words, cwd=folder)
    return folder.as_uri()


def with_compiler_cache(base):
    """Paths below the base become relative, so that a build in SOURCE/build finds the main build's objects."""
    cache = {"CMAKE_CXX_COMPILER_LAUNCHER": "ccache", "CCACHE_BASEDIR": str(base)} if shutil.which("ccache") else {}
    tools = {"CXX": "c++", **({"CMAKE_GENERATOR": "Ninja"} if shutil.which("ninja") else {})}
    return {**os.environ, **cache, **tools, "CMAKE_BUILD_PARALLEL_LEVEL": str(os.cpu_count())}


def configure(source, folder, *options):
    environment = with_compiler_cache(folder.parent)
    run("cmake", "-S", source, "-B", folder, "-DCMAKE_BUILD_TYPE=Release", *options, env=environment)


def build(source, folder, *options, target="DicomPipeline"):
    configure(source, folder, *options)
    run("cmake", "--build", folder, "--target", target, env=with_compiler_cache(folder.parent))
    return folder
