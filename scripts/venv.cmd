@echo off
rem Called by run.cmd and test.cmd with KB_ROOT set. Makes sure that .venv holds the lock file given.
rem These files are ASCII, since cmd reads them in the console's code page.
if not exist "%KB_ROOT%.venv\Scripts\python.exe" goto install
"%KB_ROOT%.venv\Scripts\python.exe" -I -S "%KB_ROOT%scripts\install.py" --check %1
if "%errorlevel%"=="0" exit /b 0

:install
set KB_PYTHON=
call :try python
call :try py
call :try python3
if not defined KB_PYTHON goto missing
call %KB_PYTHON% "%KB_ROOT%scripts\install.py" %1
exit /b %errorlevel%

:missing
echo kb: Python 3.11 or newer is needed. Install it from python.org and run the command again. 1>&2
exit /b 1

:try
if defined KB_PYTHON exit /b 0
rem tomllib came with Python 3.11. The Store's placeholder for Python fails here too.
call %1 -c "import tomllib" >nul 2>&1
if "%errorlevel%"=="0" set KB_PYTHON=%1
exit /b 0
