// Shows a text field, and where it was clicked and scrolled.
package main

import (
	"fmt"
	"log"

	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
)

type model struct {
	field       textinput.Model
	mouse, size string
}

func (m model) Init() tea.Cmd { return nil }

func (m model) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	switch event := message.(type) {
	case tea.WindowSizeMsg:
		m.size = fmt.Sprintf("size %dx%d", event.Width, event.Height)
	case tea.MouseMsg:
		if event.Type == tea.MouseLeft {
			m.mouse = fmt.Sprintf("click %d,%d", event.X, event.Y)
		} else if event.Type == tea.MouseWheelDown {
			m.mouse = fmt.Sprintf("wheel %d,%d", event.X, event.Y)
		}
	case tea.KeyMsg:
		if event.Type == tea.KeyCtrlC {
			return m, tea.Quit
		}
		m.field, _ = m.field.Update(event)
	}
	return m, nil
}

func (m model) View() string {
	return m.field.View() + "\n" + m.mouse + "\n" + m.size
}

func main() {
	field := textinput.New()
	field.Focus()
	program := tea.NewProgram(model{field: field}, tea.WithAltScreen(), tea.WithMouseCellMotion())
	if err := program.Start(); err != nil {
		log.Fatal(err)
	}
}
