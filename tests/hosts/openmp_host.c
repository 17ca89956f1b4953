/* A host with OpenMP of its own. With "fork", it uses that, forks, and only then loads the plugin.
 * With "limit", it runs the plugin where a thread's stack has no room, and then where it has. */

#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static int RunsRight(const char* path) {
  float (*run)(int) = NULL;
  void* const plugin = dlopen(path, RTLD_NOW);
  if (plugin != NULL) *(void**)&run = dlsym(plugin, "PluginRun");
  return run != NULL && run(2) == 1024;
}

/* The process's count of threads. */
static int Threads(void) {
  char line[256];
  int threads = 0;
  FILE* const status = fopen("/proc/self/status", "r");
  while (fgets(line, sizeof(line), status) != NULL) sscanf(line, "Threads: %d", &threads);
  fclose(status);
  return threads;
}

static int AfterFork(const char* path) {
  int team = 0;
#pragma omp parallel num_threads(2) reduction(+ : team)
  ++team;
  if (fork() == 0) {
    alarm(60);
    _exit(!RunsRight(path));
  }
  int status = 1;
  wait(&status);
  return team == 2 && status == 0;
}

static int UnderALimit(const char* path) {
  if (getenv("OMP_STACKSIZE") == NULL) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (size_t)1 << 30);
    pthread_setattr_default_np(&attributes);
  }
  struct rlimit before;
  getrlimit(RLIMIT_AS, &before);
  setrlimit(RLIMIT_AS, &(struct rlimit){(rlim_t)512 << 20, before.rlim_max});
  const int alone = RunsRight(path) && Threads() == 1;
  setrlimit(RLIMIT_AS, &before);
  return alone && RunsRight(path) && (Threads() > 1 || sysconf(_SC_NPROCESSORS_ONLN) == 1);
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  return !(strcmp(argv[1], "fork") == 0 ? AfterFork(argv[2]) : UnderALimit(argv[2]));
}
