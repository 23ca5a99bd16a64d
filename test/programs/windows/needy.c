#include <jni.h>

int needed(void);

JNIEXPORT jint Java_Dlls_fromNeeded(JNIEnv *env, jclass self) { return needed(); }
