@echo off
rem Sets up whatever is missing and runs the tests; arguments go to pytest.
setlocal DisableDelayedExpansion
set "KB_ROOT=%~dp0"
call "%KB_ROOT%scripts\venv.cmd" requirements-dev.lock
if errorlevel 1 exit /b 1
cd /d "%KB_ROOT%"
rem The tests read what their child processes print as UTF-8.
set PYTHONUTF8=1
.venv\Scripts\python.exe -m pytest -q --numprocesses auto --maxprocesses 4 --dist loadgroup %*
exit /b %errorlevel%
