// What Windows's convention and its stacks promise to C.
#include <jni.h>
#include <windows.h>

#define NATIVE(Result, name, ...) extern "C" JNIEXPORT Result Java_Dlls_##name(JNIEnv *env, jclass self, ##__VA_ARGS__)

static jmethodID runMethod(JNIEnv *env, jobject action) { return env->GetMethodID(env->GetObjectClass(action), "run", "()V"); }

/* Calls a function of five arguments with a pattern in RSI, RDI and both halves of XMM6 to XMM15, and counts those that change. */
extern "C" int countChanged(void *function, const void *const *arguments);
asm(R"(
    .intel_syntax noprefix
countChanged:
    push rsi; push rdi; push rbx
    sub rsp, 208
    .irp n, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movdqu [rsp + 16 * \n - 48], xmm\n
    pcmpeqd xmm\n, xmm\n
    .endr
    mov rsi, -1; mov rdi, -1
    mov rax, rcx; mov rcx, [rdx + 32]; mov [rsp + 32], rcx
    mov rcx, [rdx]; mov r8, [rdx + 16]; mov r9, [rdx + 24]; mov rdx, [rdx + 8]
    call rax
    xor eax, eax
    .irp r, rsi, rdi
    cmp \r, -1; adc eax, 0
    .endr
    .irp n, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    pmovmskb ebx, xmm\n; cmp ebx, 0xffff; adc eax, 0
    movdqu xmm\n, [rsp + 16 * \n - 48]
    .endr
    add rsp, 208
    pop rbx; pop rdi; pop rsi
    ret
    .att_syntax
)");

NATIVE(jint, changedByCallback, jobject action) {
    const void *arguments[] = {env, action, runMethod(env, action), 0, 0};
    return countChanged((void *) env->functions->CallVoidMethodA, arguments);
}

NATIVE(jint, changedByRegion, jintArray array) {
    jint values[2];
    const void *arguments[] = {env, array, (void *) 1, (void *) 2, values};
    return 1000 * countChanged((void *) env->functions->GetIntArrayRegion, arguments) + 10 * values[0] + values[1];
}

extern "C" __declspec(dllexport) int changedByUpcall(void *upcall) {
    const void *arguments[5] = {};
    return countChanged(upcall, arguments);
}

static bool isWithinBounds() {
    NT_TIB *thread = (NT_TIB *) NtCurrentTeb();
    ULONG_PTR reserved, top, here = (ULONG_PTR) __builtin_frame_address(0);
    ((void (*)(ULONG_PTR *, ULONG_PTR *)) (void *) GetProcAddress(GetModuleHandleA("kernel32"), "GetCurrentThreadStackLimits"))(&reserved, &top);
    return reserved <= (ULONG_PTR) thread->StackLimit && (ULONG_PTR) thread->StackLimit <= here && here < top;
}

/* Each frame is larger than a page, so the compiler has it probed. */
static void descend(JNIEnv *env, jobject action, int depth) {
    volatile char room[20000];
    room[0] = depth;
    if (depth > 0) descend(env, action, room[0] - 1);
    bool before = isWithinBounds();
    env->CallVoidMethod(action, runMethod(env, action));
    throw 10 * before + isWithinBounds();
}

NATIVE(jint, throwFromDepth, jint depth, jobject action) {
    try {
        descend(env, action, depth);
    } catch (int thrown) {
        return thrown;
    }
    return -1;
}

NATIVE(jdouble, mixed, jfloat a, jint b, jdouble c, jlong d, jfloat e) {
    jmethodID method = env->GetStaticMethodID(self, "weigh", "(FIDJF)D");
    return env->CallStaticDoubleMethod(self, method, a, b, c, d, e) + env->functions->CallStaticDoubleMethod(env, self, method, e, b, c, d, a);
}
