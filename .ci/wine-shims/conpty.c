/* portable-pty prefers any conpty.dll to kernel32. This one covers three gaps in Wine 8. */
#define _WIN32_WINNT 0x0600 /* Before ConPTY, so that the headers do not declare our exports. */
#include <windows.h>
#include <winternl.h>

#define KERNEL32(name) ((void *)GetProcAddress(GetModuleHandleW(L"kernel32.dll"), name))

/* Gives a handle that refers to the console of whichever process uses it. */
static HANDLE open_unbound(const WCHAR *path)
{
    UNICODE_STRING name;
    OBJECT_ATTRIBUTES attributes;
    IO_STATUS_BLOCK status;
    HANDLE handle;

    RtlInitUnicodeString(&name, path);
    InitializeObjectAttributes(&attributes, &name, OBJ_INHERIT, NULL, NULL);
    if (NtCreateFile(&handle, FILE_GENERIC_READ | FILE_GENERIC_WRITE, &attributes, &status, NULL,
                     0, FILE_SHARE_READ | FILE_SHARE_WRITE, FILE_CREATE,
                     FILE_SYNCHRONOUS_IO_NONALERT, NULL, 0))
        return INVALID_HANDLE_VALUE;
    return handle;
}

/* portable-pty starts its child with invalid standard handles. Windows replaces them with the
 * pseudoconsole's; Wine leaves the child without any, so its output would be lost. */
static BOOL WINAPI create_process(const WCHAR *program, WCHAR *line,
                                  SECURITY_ATTRIBUTES *process_security,
                                  SECURITY_ATTRIBUTES *thread_security, BOOL inherit, DWORD flags,
                                  void *environment, const WCHAR *directory, STARTUPINFOW *startup,
                                  PROCESS_INFORMATION *process)
{
    STARTUPINFOEXW copy;
    BOOL on_console = flags & EXTENDED_STARTUPINFO_PRESENT &&
                      startup->dwFlags & STARTF_USESTDHANDLES &&
                      startup->hStdOutput == INVALID_HANDLE_VALUE;

    if (on_console) {
        copy = *(STARTUPINFOEXW *)startup;
        startup = &copy.StartupInfo;
        startup->hStdInput = open_unbound(L"\\Device\\ConDrv\\Input");
        startup->hStdOutput = startup->hStdError = open_unbound(L"\\Device\\ConDrv\\Output");
    }
    BOOL created = CreateProcessW(program, line, process_security, thread_security, inherit, flags,
                                  environment, directory, startup, process);
    if (on_console) {
        DWORD error = GetLastError();
        CloseHandle(startup->hStdInput);
        CloseHandle(startup->hStdOutput);
        SetLastError(error);
    }
    return created;
}

/* Points the program's imports of CreateProcessW at create_process. */
static void redirect_create_process(void)
{
    BYTE *base = (BYTE *)GetModuleHandleW(NULL);
    IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
    IMAGE_DATA_DIRECTORY *imports =
        &headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT];
    void *original = KERNEL32("CreateProcessW");
    DWORD protection;

    for (IMAGE_IMPORT_DESCRIPTOR *dll = (void *)(base + imports->VirtualAddress); dll->Name; dll++)
        for (void **slot = (void *)(base + dll->FirstThunk); *slot; slot++)
            if (*slot == original &&
                VirtualProtect(slot, sizeof *slot, PAGE_READWRITE, &protection)) {
                *slot = create_process;
                VirtualProtect(slot, sizeof *slot, protection, &protection);
            }
}

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved)
{
    if (reason == DLL_PROCESS_ATTACH)
        redirect_create_process();
    return TRUE;
}

/* Drops the flags: Wine's console host exits if it is told to inherit the cursor.
 *
 * Also makes one console at a time. Otherwise a console host inherits the pipe of another that is
 * being made, whose output then has no end. Wine's desktop process would do the same if a console
 * host were the first to need it, so it is started from here. */
__declspec(dllexport) HRESULT WINAPI CreatePseudoConsole(COORD size, HANDLE input, HANDLE output,
                                                         DWORD flags, void **console)
{
    HRESULT (WINAPI *create)(COORD, HANDLE, HANDLE, DWORD, void **) =
        KERNEL32("CreatePseudoConsole");
    static SRWLOCK lock = SRWLOCK_INIT;

    GetDesktopWindow();
    AcquireSRWLockExclusive(&lock);
    HRESULT result = create(size, input, output, 0, console);
    ReleaseSRWLockExclusive(&lock);
    return result;
}

/* Passes the call on. Wine's always fails, which lets a test see a resize that nobody asked for. */
__declspec(dllexport) HRESULT WINAPI ResizePseudoConsole(void *console, COORD size)
{
    HRESULT (WINAPI *resize)(void *, COORD) = KERNEL32("ResizePseudoConsole");
    return resize(console, size);
}

__declspec(dllexport) void WINAPI ClosePseudoConsole(void *console)
{
    void (WINAPI *close)(void *) = KERNEL32("ClosePseudoConsole");
    close(console);
}
