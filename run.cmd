@echo off
rem Sets up whatever is missing and runs kb; with no arguments, the dashboard.
setlocal DisableDelayedExpansion
set "KB_ROOT=%~dp0"
call "%KB_ROOT%scripts\venv.cmd" requirements.lock
if errorlevel 1 exit /b 1
if "%~1"=="" goto dashboard
"%KB_ROOT%.venv\Scripts\python.exe" -P -m kb %*
exit /b %errorlevel%

:dashboard
"%KB_ROOT%.venv\Scripts\python.exe" -P -m kb dashboard
exit /b %errorlevel%
