/* What a Type calls in the TRNSYS kernel. These are Fortran routines: arguments go by reference, the length of
   each text follows the last argument, and a logical is true if its lowest bit is set. */
#include <stddef.h>

#ifdef _WIN32
#define KERNEL __declspec(dllimport)
#else
#define KERNEL
#endif

KERNEL int TRNSYSFUNCTIONS_mp_GETISVERSIONSIGNINGTIME(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETISFIRSTCALLOFSIMULATION(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETISSTARTTIME(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETISENDOFTIMESTEP(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETISLASTCALLOFSIMULATION(void);
KERNEL int TRNSYSFUNCTIONS_mp_GETCURRENTUNIT(void);
KERNEL double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIME(void);
KERNEL double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIMESTEP(void);
KERNEL double TRNSYSFUNCTIONS_mp_GETSIMULATIONSTOPTIME(void);
KERNEL double TRNSYSFUNCTIONS_mp_GETPARAMETERVALUE(int *number);
KERNEL double TRNSYSFUNCTIONS_mp_GETINPUTVALUE(int *number);
KERNEL void SETOUTPUTVALUE(int *number, double *value);
KERNEL void SETTYPEVERSION(int *version);
KERNEL void SETITERATIONMODE(int *mode);
KERNEL void SETNUMBEROFPARAMETERS(int *count);
KERNEL void SETNUMBEROFINPUTS(int *count);
KERNEL void SETNUMBEROFDERIVATIVES(int *count);
KERNEL void SETNUMBEROFOUTPUTS(int *count);
KERNEL void SETNUMBERSTOREDVARIABLES(int *fixed, int *changing);
KERNEL void MESSAGES(int *code, char *text, char *severity, int *unit, int *type, size_t length, size_t severity_length);
