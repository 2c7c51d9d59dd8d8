; The setup program. build.py defines VERSION, PAYLOAD, PYTHON, REMOVAL and SETUP.
; It writes only to the user's own folders and registry, and never to the folder of the records.

Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor zlib
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include Sections.nsh
!include WinVer.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\springqc"
!define MENU "$SMPROGRAMS\springqc"
!define AT_LOGIN "$SMSTARTUP\springqc.lnk"
!define RUNTIME "$INSTDIR\${PYTHON}"
!define EARLIER "$INSTDIR\${PYTHON}.old"
!define LAUNCHER '"${RUNTIME}\pythonw.exe" -m springqc.launcher'
; A server that has stopped needs a moment to leave, and a virus scanner to let go. This many half seconds are waited.
!define PATIENCE 30
!define REFUSED 2

Name "springqc"
Caption "springqc ${VERSION} Setup"
BrandingText "springqc ${VERSION}"
OutFile "${SETUP}"
InstallDir "$LOCALAPPDATA\Programs\springqc"
InstallDirRegKey HKCU "${ENTRY}" "InstallLocation"

Var WasRunning

!define MUI_ICON "springqc.ico"
!define MUI_UNICON "springqc.ico"
!define MUI_WELCOMEPAGE_TEXT "This installs springqc ${VERSION} for you alone. It needs no internet and no \
    administrator.$\r$\n$\r$\nIf springqc is installed already, it is replaced, and your records and settings are \
    kept. If it is running, it is stopped and then started again."
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "Open springqc"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenPage
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This stops springqc and removes the program. Your records, settings and signing \
    key are kept."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse text
    MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
    SetErrorLevel ${REFUSED}
    Abort
!macroend

; Two at once would remove each other's files.
!macro BeTheOnlyOne
    System::Call 'kernel32::CreateMutex(p 0, i 0, t "springqc-setup") p .r0 ?e'
    Pop $0
    ${If} $0 = 183 ; ERROR_ALREADY_EXISTS
        !insertmacro Refuse "springqc is being installed or removed already. Finish that first."
    ${EndIf}
!macroend

; Sets the error flag if a program runs, since its file can then not be opened for writing.
!macro Probe program
    ${If} ${FileExists} "${program}"
        FileOpen $1 "${program}" a
        FileClose $1
    ${EndIf}
!macroend

!macro RefuseWhileInUse
    Call ${UN}StartAgain
    !insertmacro Refuse "springqc is still in use, so nothing was changed. Close each window in which a springqc \
        command runs, and each message of springqc. Then try again."
!macroend

; The installer and the uninstaller each need their own copy of these.
!macro SharedFunctions
    Function ${UN}StartAgain
        ${If} $WasRunning == "yes"
            SetOutPath "$PROFILE"
            Exec '${LAUNCHER} start'
        ${EndIf}
    FunctionEnd

    Function ${UN}StopOrRefuse
        SetOutPath "$PROFILE"
        ; A command in a terminal may be measuring a lot. It is never ended, and the server is not stopped in vain.
        ClearErrors
        !insertmacro Probe "${RUNTIME}\python.exe"
        ${If} ${Errors}
            !insertmacro RefuseWhileInUse
        ${EndIf}
        ${IfNot} ${FileExists} "${RUNTIME}\pythonw.exe"
            Return
        ${EndIf}
        DetailPrint "Stopping springqc"
        StrCpy $0 ""
        ExecWait '${LAUNCHER} stop --quiet' $0
        ${If} $0 == 0
            StrCpy $WasRunning "yes"
        ${EndIf}
        ${For} $0 1 ${PATIENCE}
            ClearErrors
            !insertmacro Probe "${RUNTIME}\pythonw.exe"
            ${IfNot} ${Errors}
                Return
            ${EndIf}
            Sleep 500
        ${Next}
        !insertmacro RefuseWhileInUse
    FunctionEnd

    Function ${UN}AnnouncePath
        SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
    FunctionEnd
!macroend

!define UN "un."
!insertmacro SharedFunctions
!define /redef UN ""
!insertmacro SharedFunctions

!macro Shortcut path action
    CreateShortcut "${path}" "${RUNTIME}\pythonw.exe" "-m springqc.launcher ${action}" "$INSTDIR\springqc.ico"
!macroend

; The earlier Python is put aside whole. So none of its libraries stays, and it can come back if this setup fails.
Function PutEarlierAside
    ${IfNot} ${FileExists} "${RUNTIME}\*.*"
        Return
    ${EndIf}
    RMDir /r "${EARLIER}"
    ${For} $0 1 ${PATIENCE}
        ClearErrors
        Rename "${RUNTIME}" "${EARLIER}"
        ${IfNot} ${Errors}
            Return
        ${EndIf}
        Sleep 500
    ${Next}
    !insertmacro RefuseWhileInUse
FunctionEnd

Var IsCopying

Function .onInstFailed
    ${If} $IsCopying == "yes"
        SetOutPath "$PROFILE"
        RMDir /r "${RUNTIME}"
        Rename "${EARLIER}" "${RUNTIME}"
        Call StartAgain
    ${EndIf}
FunctionEnd

Section "springqc"
    SectionIn RO
    Call StopOrRefuse
    Call PutEarlierAside
    StrCpy $IsCopying "yes"
    SetOutPath "$INSTDIR"
    SetDetailsPrint textonly
    File /r "${PAYLOAD}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    StrCpy $IsCopying "no"
    RMDir /r "${EARLIER}"
    SetDetailsPrint both

    ; The shortcuts start in this folder. One of ours could not be replaced while a browser that they opened runs.
    SetOutPath "$PROFILE"
    CreateDirectory "${MENU}"
    !insertmacro Shortcut "${MENU}\springqc.lnk" open
    !insertmacro Shortcut "${MENU}\Stop springqc.lnk" stop
    !insertmacro Shortcut "${MENU}\springqc settings.lnk" settings
    Delete "${AT_LOGIN}"
    ExecWait '${LAUNCHER} add-to-path --quiet'
    Call AnnouncePath

    WriteRegStr HKCU "${ENTRY}" "DisplayName" "springqc"
    WriteRegStr HKCU "${ENTRY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" "DisplayIcon" "$INSTDIR\springqc.ico"
    WriteRegStr HKCU "${ENTRY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${ENTRY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${ENTRY}" "NoModify" 1
    WriteRegDWORD HKCU "${ENTRY}" "NoRepair" 1
    Call StartAgain
SectionEnd

Section /o "Start springqc with Windows" WithWindows
    CreateDirectory "$SMSTARTUP"
    !insertmacro Shortcut "${AT_LOGIN}" start
SectionEnd

Function .onInit
    ${IfNot} ${AtLeastWin10}
        !insertmacro Refuse "springqc needs Windows 10 or later."
    ${EndIf}
    !insertmacro BeTheOnlyOne
    ; A second copy would leave the first one's server running, and its command first on the PATH.
    ReadRegStr $0 HKCU "${ENTRY}" "InstallLocation"
    ${If} $0 != $INSTDIR
    ${AndIf} $0 != ""
    ${AndIf} ${FileExists} "$0\uninstall.exe"
        !insertmacro Refuse "springqc is installed in $0. To move it, uninstall it first. Your records are kept."
    ${EndIf}
    ; An upgrade keeps the earlier choice, unless /STARTUP=yes or /STARTUP=no is given.
    ${GetParameters} $0
    ${GetOptions} $0 "/STARTUP=" $1
    ${If} $1 == "yes"
        !insertmacro SelectSection ${WithWindows}
    ${ElseIf} $1 != "no"
    ${AndIf} ${FileExists} "${AT_LOGIN}"
        !insertmacro SelectSection ${WithWindows}
    ${EndIf}
FunctionEnd

Function OpenPage
    Exec '${LAUNCHER} open'
FunctionEnd

Function un.onInit
    !insertmacro BeTheOnlyOne
FunctionEnd

Section "Uninstall"
    Call un.StopOrRefuse
    ExecWait '${LAUNCHER} remove-from-path --quiet'
    Call un.AnnouncePath
    Delete "${AT_LOGIN}"
    Delete "${MENU}\springqc.lnk"
    Delete "${MENU}\Stop springqc.lnk"
    Delete "${MENU}\springqc settings.lnk"
    RMDir "${MENU}"
    SetDetailsPrint textonly
    !include "${REMOVAL}"
    RMDir /r "${EARLIER}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    DeleteRegKey HKCU "${ENTRY}"
SectionEnd
