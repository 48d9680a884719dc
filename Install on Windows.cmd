@echo off
rem Double-click this to install or upgrade cyclewise. It needs no administrator.
rem Paths stay inside quotes, and never pass through CALL or a bracketed block, so any character may be in them.
setlocal DisableDelayedExpansion
title Installing cyclewise
set "NoDefaultCurrentDirectoryInExePath=1"
set "PYTHON_MANAGER_AUTOMATIC_INSTALL=false"
pushd "%~dp0" >nul 2>nul
set "STATUS=2"
if not exist installer\install.py goto unzip

rem The newest Python comes last, as it may lack packages for a while.
set "OPTION="
set "PYTHON=py.exe"
for %%V in (-3.13 -3.12 -3.11) do if not defined OPTION call :try %%V
rem python.org's installer may leave Python off the path, and without its launcher.
for %%V in (313 312 311) do if not defined OPTION call :try_folders %%V
if defined OPTION goto install
set "PYTHON=py.exe"
call :try -3
if defined OPTION goto install
set "PYTHON=python.exe"
call :try -B
if defined OPTION goto install
for %%V in (314 315) do if not defined OPTION call :try_folders %%V
if defined OPTION goto install

echo.
echo cyclewise needs Python 3.11 or later, 64-bit, and found none that suits it.
echo Go to https://www.python.org/downloads/windows/ and get the "Windows installer (64-bit)" of Python 3.13,
echo even for an ARM computer or a 32-bit Excel. Run it, with "Use admin privileges" cleared.
echo Then double-click this file again.
goto end

:try_folders
set "PYTHON=%LOCALAPPDATA%\Programs\Python\Python%1\python.exe"
if exist "%PYTHON%" call :try -B
if defined OPTION goto :eof
set "PYTHON=%ProgramFiles%\Python%1\python.exe"
if exist "%PYTHON%" call :try -B
goto :eof

rem Sets OPTION if PYTHON suits. The option is the launcher's version, or the harmless -B.
:try
"%PYTHON%" %1 -E installer\check_python.py 2>nul
if "%ERRORLEVEL%"=="0" set "OPTION=%1"
goto :eof

:unzip
echo Unzip the whole download first: right-click it, and choose Extract All. Then double-click this file there.
goto end

:install
"%PYTHON%" %OPTION% -I -X utf8 installer\install.py "%LOCALAPPDATA%\Programs\cyclewise"
set "STATUS=%ERRORLEVEL%"

:end
popd
echo.
pause
exit /b %STATUS%
