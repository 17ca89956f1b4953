/* A host with neither qft nor OpenMP: it loads two plugins, runs threaded batches and unloads them.
 */

#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  for (int round = 0; round < 100; ++round) {
    void* plugins[2] = {dlopen(argv[1], RTLD_NOW | RTLD_GLOBAL),
                        dlopen(argv[2], RTLD_NOW | RTLD_GLOBAL)};
    for (int i = 0; i < 2; ++i) {
      float (*run)(int) = NULL;
      if (plugins[i] != NULL) *(void**)&run = dlsym(plugins[i], "PluginRun");
      if (run == NULL || run(2) != 1024) {
        fprintf(stderr, "round %d: %s failed\n", round, argv[i + 1]);
        return 1;
      }
      dlclose(plugins[i]);
    }
  }
  return 0;
}
