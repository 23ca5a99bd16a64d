#include "support.h"

JNIEXPORT jint JNI_OnLoad(JavaVM *vm, void *reserved) {
    JNIEnv *env;
    (*vm)->GetEnv(vm, (void **) &env, JNI_VERSION_1_2);
    return JNI(FindClass, "no/Such") == NULL ? JNI_ERR : JNI_VERSION_1_2;
}
