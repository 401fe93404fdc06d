; Inno Setup 6.3 or later. `python packaging/bootstrap.py build` runs this and defines Version.

[Setup]
AppId=sadispatch
AppName=SA Dispatch
AppVersion={#Version}
DefaultDirName={autopf}\SA Dispatch
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
UninstallDisplayIcon={app}\sadispatch-gui.exe
OutputBaseFilename=sadispatch-{#Version}-setup
SolidCompression=yes
WizardStyle=modern

[InstallDelete]
; An older version's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\..\dist\sadispatch\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\SA Dispatch"; Filename: "{app}\sadispatch-gui.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.edsys"; ValueType: string; ValueData: "SADispatch.System"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\SADispatch.System"; ValueType: string; ValueData: "SA Dispatch system"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\SADispatch.System\DefaultIcon"; ValueType: string; ValueData: "{app}\sadispatch-gui.exe,0"
Root: HKA; Subkey: "Software\Classes\SADispatch.System\shell\open\command"; ValueType: string; ValueData: """{app}\sadispatch-gui.exe"" ""%1"""

[Run]
Filename: "{app}\sadispatch-gui.exe"; Description: "Open SA Dispatch"; Flags: nowait postinstall skipifsilent
