/* A host with neither qft nor OpenMP: it loads two plugins, runs threaded batches and unloads them,
 * and then does so once more in a forked child. */

#include <dlfcn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static int LoadRunAndUnload(char** paths) {
  void* plugins[2] = {dlopen(paths[0], RTLD_NOW | RTLD_GLOBAL),
                      dlopen(paths[1], RTLD_NOW | RTLD_GLOBAL)};
  for (int i = 0; i < 2; ++i) {
    float (*run)(int) = NULL;
    if (plugins[i] != NULL) *(void**)&run = dlsym(plugins[i], "PluginRun");
    if (run == NULL || run(2) != 1024) {
      fprintf(stderr, "%s failed\n", paths[i]);
      return 1;
    }
    dlclose(plugins[i]);
  }
  return 0;
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  for (int round = 0; round < 100; ++round) {
    if (LoadRunAndUnload(argv + 1) != 0) return 1;
  }
  if (fork() == 0) {
    alarm(60);
    _exit(LoadRunAndUnload(argv + 1));
  }
  int status = 1;
  wait(&status);
  return status != 0;
}
