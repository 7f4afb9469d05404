# Marks prompts and commands (OSC 133) and reports the directory (OSC 7). PowerShell runs this file
# after the user's profile. The marks go around PSReadLine, which reads each command.

if (-not (Get-Module PSReadLine)) { return }

$global:__nestty = @{
    Id = "aid=nestty-pwsh-$PID"
    ReadLine = $function:PSConsoleHostReadLine
    Prompt = $null
    # PSReadLine also calls `prompt` to redraw. Marks are due only after a line has been read.
    AreMarksDue = $true
    LastError = $null
}

function global:__nestty_send($text) {
    [Console]::Write("$([char]27)]$text$([char]7)")
}

function global:__nestty_prompt($succeeded) {
    if (-not $__nestty.AreMarksDue) { return }
    $__nestty.AreMarksDue = $false
    # A cmdlet that fails leaves an error and no exit code.
    $hasNewError = $global:Error.Count -and $global:Error[0] -ne $__nestty.LastError
    $exitCode = Get-Variable LASTEXITCODE -Scope Global -ValueOnly -ErrorAction Ignore
    $code = if ($succeeded) { 0 } elseif ($exitCode -and -not $hasNewError) { $exitCode } else { 1 }
    __nestty_send "133;D;$code;$($__nestty.Id)"
    if ($PWD.Provider.Name -eq 'FileSystem') {
        __nestty_send "7;file://$([Uri]::EscapeDataString($PWD.ProviderPath) -replace '%2F', '/')"
    }
    __nestty_send "133;A;$($__nestty.Id)"
}

function global:__nestty_wrap_prompt {
    if ($function:prompt -eq $__nestty.Prompt) { return }
    $usersPrompt = $function:prompt
    $function:global:prompt = {
        $succeeded = $global:?
        __nestty_prompt $succeeded
        if (-not $succeeded) { Write-Error 'Sets $? again.' -ErrorAction Ignore }
        & $usersPrompt
    }.GetNewClosure()
    $__nestty.Prompt = $function:prompt
}

function global:PSConsoleHostReadLine {
    $succeeded = $global:?
    # The command may have replaced the prompt.
    __nestty_prompt $succeeded
    __nestty_wrap_prompt
    if (-not $succeeded) { Write-Error 'Sets $? again.' -ErrorAction Ignore }
    $line = & $__nestty.ReadLine
    $__nestty.AreMarksDue = $true
    $__nestty.LastError = if ($global:Error.Count) { $global:Error[0] }
    if ("$line".Trim()) {
        __nestty_send "133;C;$($__nestty.Id);cmdline_url=$([Uri]::EscapeDataString($line))"
    }
    $line
}

# Ctrl+Alt+F12 makes room for a command, by cutting what has been typed.
$__nestty.CutLine = {
    [Microsoft.PowerShell.PSConsoleReadLine]::SelectAll()
    [Microsoft.PowerShell.PSConsoleReadLine]::KillRegion()
}
Set-PSReadLineKeyHandler -Chord Ctrl+Alt+F12 -ScriptBlock $__nestty.CutLine

# PSReadLine takes no bracketed paste, so a command is typed in hexadecimal. F11 turns that into the
# command, and gives the mark of a prompt for its rest if it is not complete.
Set-PSReadLineKeyHandler -Chord Ctrl+Alt+F11 -ScriptBlock {
    $digits, $errors = '', $null
    [Microsoft.PowerShell.PSConsoleReadLine]::GetBufferState([ref]$digits, [ref]$null)
    $line = [Text.Encoding]::UTF8.GetString([Convert]::FromHexString($digits))
    [Microsoft.PowerShell.PSConsoleReadLine]::Replace(0, $digits.Length, $line)
    $null = [Management.Automation.Language.Parser]::ParseInput($line, [ref]$null, [ref]$errors)
    if ($errors | Where-Object IncompleteInput) { __nestty_send "133;P;k=s;$($__nestty.Id)" }
}

__nestty_wrap_prompt
