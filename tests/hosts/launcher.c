/* Starts the stand-in kernel on Windows, as TRNExe starts the real one: launcher KERNEL TYPE_LIBRARY ENTRY */
#include <windows.h>

typedef int (*simulation)(const char *library, const char *entry);

int main(int count, char **arguments) {
    simulation simulate = (simulation)GetProcAddress(LoadLibraryA(arguments[1]), "simulate");
    return simulate ? simulate(arguments[2], arguments[3]) : 6;
}
